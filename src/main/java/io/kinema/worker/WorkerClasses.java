package io.kinema.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.internal.Errors;
import io.kinema.internal.Natives;
import io.kinema.internal.io.Staging;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Finds Kinema, the bindings and their native libraries for another JVM, whichever loader has them
 * here. Jars that lie inside a jar, as in Spring Boot's, are copied to a temporary folder, which
 * {@link #close} removes.
 */
final class WorkerClasses implements AutoCloseable {
  /** Spring Boot writes {@code /!} between the two since 3.2, and {@code !/} before. */
  private static final Pattern NESTED_JAR =
      Pattern.compile("jar:(?:nested|file):(.+?)(?:/!|!/)([^!]+\\.jar)!/.*");

  private static final Pattern PLAIN_JAR = Pattern.compile("jar:(file:[^!]+)!/[^!]*");

  private @Nullable Path copies;

  /** Tells whether Kinema is a module of this runtime image, as jlink makes it. */
  static boolean isLinked() {
    URL own = WorkerClasses.class.getResource(WorkerClasses.class.getSimpleName() + ".class");
    return own != null && own.getProtocol().equals("jrt");
  }

  String classPath() {
    Set<String> entries = new LinkedHashSet<>();
    List<String> markers = new ArrayList<>(Natives.markerResources());
    markers.add(0, WorkerClasses.class.getName().replace('.', '/') + ".class");
    try {
      for (String marker : markers) {
        URL found = WorkerClasses.class.getClassLoader().getResource(marker);
        if (found != null) {
          locate(found.toString(), marker).ifPresent(place -> entries.add(place.toString()));
        }
      }
    } catch (IOException e) {
      throw Errors.of(e, "copy the jars that a worker needs");
    }
    // These may have what this JVM has not resolved, such as the natives' modules.
    entries.addAll(split("java.class.path"));
    for (String entry : split("jdk.module.path")) {
      entries.add(entry);
      if (Files.isDirectory(Path.of(entry))) {
        entries.add(entry + File.separator + "*");
      }
    }
    return String.join(File.pathSeparator, entries);
  }

  private static List<String> split(String property) {
    return Stream.of(System.getProperty(property, "").split(File.pathSeparator, -1))
        .filter(entry -> !entry.isEmpty())
        .toList();
  }

  private Optional<Path> locate(String url, String marker) throws IOException {
    Matcher nested = NESTED_JAR.matcher(url);
    if (nested.matches()) {
      return Optional.of(copy(file("file:" + nested.group(1)), decode(nested.group(2))));
    }
    Matcher plain = PLAIN_JAR.matcher(url);
    if (plain.matches()) {
      return Optional.of(file(plain.group(1)));
    }
    return url.startsWith("file:") && url.endsWith(marker)
        ? Optional.of(file(url.substring(0, url.length() - marker.length())))
        : Optional.empty();
  }

  private static Path file(String url) {
    return Path.of(URI.create(url.replace(" ", "%20")));
  }

  private static String decode(String path) {
    return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
  }

  /** The copy keeps its name, by which JavaCPP finds the libraries that it has unpacked already. */
  private Path copy(Path outer, String inner) throws IOException {
    copies = copies != null ? copies : Files.createTempDirectory("kinema-worker-");
    Path copy = copies.resolve(inner.substring(inner.lastIndexOf('/') + 1));
    try (ZipFile archive = new ZipFile(outer.toFile());
        InputStream jar = archive.getInputStream(requireNonNull(archive.getEntry(inner), inner))) {
      Files.copy(jar, copy, StandardCopyOption.REPLACE_EXISTING);
    }
    return copy;
  }

  @Override
  public void close() throws IOException {
    if (copies != null && Files.exists(copies)) {
      Staging.deleteTree(copies);
    }
  }
}
