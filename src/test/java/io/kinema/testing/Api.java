package io.kinema.testing;

import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** The exported classes, as the module descriptor lists them. */
public final class Api {
  private Api() {}

  public static List<Class<?>> types() {
    List<Class<?>> types = new ArrayList<>();
    Pattern.compile("exports ([\\w.]+);")
        .matcher(
            Peer.read(
                Path.of(System.getProperty("kinema.root", "."), "src/main/java/module-info.java")))
        .results()
        .map(export -> export.group(1))
        .sorted()
        .forEach(
            name -> {
              for (String file :
                  Clips.filesIn(
                      Path.of(
                          System.getProperty("kinema.root", "."),
                          "src/main/java",
                          name.replace('.', '/')))) {
                try {
                  if (file.matches("\\w+\\.java")) {
                    add(
                        Class.forName(
                            name + "." + file.replace(".java", ""),
                            false,
                            Api.class.getClassLoader()),
                        types);
                  }
                } catch (ClassNotFoundException e) {
                  throw new AssertionError(e);
                }
              }
            });
    return types;
  }

  private static void add(Class<?> type, List<Class<?>> types) {
    if (Modifier.isPublic(type.getModifiers())) {
      types.add(type);
      Arrays.stream(type.getDeclaredClasses())
          .sorted(Comparator.comparing(Class::getName))
          .forEach(nested -> add(nested, types));
    }
  }
}
