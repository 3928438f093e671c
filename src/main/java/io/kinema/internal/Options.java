package io.kinema.internal;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_class;
import static org.bytedeco.ffmpeg.global.avformat.avformat_get_class;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_EXPORT;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_SEARCH_CHILDREN;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_SEARCH_FAKE_OBJ;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_TYPE_CONST;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_TYPE_FLAG_ARRAY;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_child_class_iterate;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_child_next;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_find;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_get;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_next;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_set;
import static org.bytedeco.ffmpeg.global.swresample.swr_get_class;
import static org.bytedeco.ffmpeg.global.swscale.sws_get_class;

import io.kinema.core.OptionInfo;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.bytedeco.ffmpeg.avutil.AVClass;
import org.bytedeco.ffmpeg.avutil.AVOption;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** Sets and lists the options of FFmpeg's objects. */
public final class Options {
  private static final List<String> TYPE_NAMES =
      List.of(
          ("? flags int int64 double float string rational binary dictionary uint64 constant"
                  + " image_size pix_fmt sample_fmt video_rate duration color boolean channel_layout unsigned")
              .split(" ", -1));

  private Options() {}

  /** Sets options on {@code target} or its private part. An unknown name or a bad value throws. */
  public static void set(Pointer target, Map<String, String> options, String owner) {
    options.forEach(
        (name, value) -> {
          String checked = Memory.checkText(Expressions.requireShallow(value));
          int code = av_opt_set(target, Memory.checkText(name), checked, AV_OPT_SEARCH_CHILDREN);
          if (code == Errors.OPTION_NOT_FOUND) {
            throw unknown(name, owner, namesOf(target));
          }
          Errors.checkArgument(code, "set the option " + name + " of " + owner);
        });
  }

  /** Returns the error for an option that nothing used. */
  public static IllegalArgumentException unknown(
      String name, String owner, Collection<String> valid) {
    return new IllegalArgumentException(
        "The option '" + name + "' is not one of " + owner + Spelling.suggest(name, valid));
  }

  /** Returns the value of an option of an object or its children, or nothing if there is none. */
  public static String get(Pointer target, String name) {
    return find(target, name, AV_OPT_SEARCH_CHILDREN).orElse("");
  }

  private static Optional<String> find(@Nullable Pointer target, String name, int search) {
    try (Memory memory = new Memory()) {
      PointerPointer<Pointer> value = memory.pointers(1);
      if (av_opt_get(target, memory.string(name), search, value) < 0) {
        return Optional.empty();
      }
      String text = Memory.text(new BytePointer(value.get(0)));
      av_free(value.get(0));
      return Optional.of(text);
    }
  }

  /** Returns the values of the options by which an object reports something. */
  public static Map<String, String> exported(@Nullable Pointer target) {
    Map<String, String> values = new LinkedHashMap<>();
    for (AVOption option : optionsOf(target)) {
      if ((option.flags() & AV_OPT_FLAG_EXPORT) != 0) {
        String name = Memory.text(option.name());
        find(target, name, 0).ifPresent(value -> values.put(name, value));
      }
    }
    return Immutable.copy(values);
  }

  /** Lists an object's own options, and the named constants for their values. */
  private static List<AVOption> optionsOf(@Nullable Pointer target) {
    return Memory.follow(last -> av_opt_next(target, last));
  }

  /** Returns the option names of a live object and its children. */
  public static List<String> namesOf(Pointer target) {
    List<String> names = new ArrayList<>();
    for (AVOption option : optionsOf(target)) {
      if (option.type() != AV_OPT_TYPE_CONST) {
        names.add(Memory.text(option.name()));
      }
    }
    for (Pointer child : Memory.<Pointer>follow(last -> av_opt_child_next(target, last))) {
      names.addAll(namesOf(child));
    }
    return names;
  }

  /** Returns the option names of a class and of every class that can be its child. */
  public static Set<String> namesBelow(@Nullable AVClass type) {
    Set<String> names = new LinkedHashSet<>();
    if (type != null) {
      describe(type, 0).forEach(option -> names.add(option.name()));
      for (AVClass child : Memory.iterate(position -> av_opt_child_class_iterate(type, position))) {
        names.addAll(namesBelow(child));
      }
    }
    return names;
  }

  /** Tells whether a class, or any class below it, has an option with all of {@code flags}. */
  public static boolean has(@Nullable AVClass type, String name, int flags, boolean below) {
    if (type == null) {
      return false;
    }
    try (Memory memory = new Memory()) {
      int search = AV_OPT_SEARCH_FAKE_OBJ | (below ? AV_OPT_SEARCH_CHILDREN : 0);
      Pointer object = memory.pointers(1).put(0, type);
      return av_opt_find(object, Memory.checkText(name), null, flags, search) != null;
    }
  }

  /** The kinds of object whose options a command line can name directly. */
  public enum Family {
    CODEC,
    FORMAT,
    SCALER,
    RESAMPLER
  }

  /** Tells whether any object of a family has an option. */
  public static boolean exists(Family family, String name) {
    return has(root(family), name, 0, true);
  }

  public static Set<String> namesOf(Family family) {
    return namesBelow(root(family));
  }

  private static AVClass root(Family family) {
    Natives.load();
    return switch (family) {
      case CODEC -> avcodec_get_class();
      case FORMAT -> avformat_get_class();
      case SCALER -> sws_get_class();
      case RESAMPLER -> swr_get_class();
    };
  }

  /** Lists the options of a class that have all of {@code flags}. */
  public static List<OptionInfo> describe(@Nullable AVClass type, int flags) {
    if (type == null) {
      return List.of();
    }
    List<AVOption> options = new ArrayList<>();
    Map<String, Map<String, Long>> constants = new HashMap<>();
    try (Memory memory = new Memory()) {
      for (AVOption option : optionsOf(memory.pointers(1).put(0, type))) {
        if (option.type() == AV_OPT_TYPE_CONST) {
          constants
              .computeIfAbsent(Memory.text(option.unit()), unit -> new LinkedHashMap<>())
              .put(Memory.text(option.name()), option.default_val_i64());
        } else if ((option.flags() & flags) == flags) {
          options.add(option);
        }
      }
    }
    return options.stream().map(option -> describe(option, constants)).toList();
  }

  private static OptionInfo describe(AVOption option, Map<String, Map<String, Long>> byUnit) {
    Map<String, Long> constants = byUnit.getOrDefault(Memory.text(option.unit()), Map.of());
    int base = option.type() & ~AV_OPT_TYPE_FLAG_ARRAY;
    String element = base < TYPE_NAMES.size() ? TYPE_NAMES.get(base) : "?";
    String type = base == option.type() ? element : element + "[]";
    long number = option.default_val_i64();
    String value =
        switch (type) {
          case "flags", "int", "int64", "uint64", "unsigned" ->
              constants.entrySet().stream()
                  .filter(constant -> constant.getValue() == number)
                  .map(Map.Entry::getKey)
                  .findFirst()
                  .orElse(Long.toString(number));
          case "boolean" -> number < 0 ? "auto" : Boolean.toString(number != 0);
          case "duration" -> Double.toString(number / 1e6);
          case "double", "float", "rational" -> Double.toString(option.default_val_dbl());
          case "string", "image_size", "video_rate", "color", "channel_layout" ->
              Memory.text(option.default_val_str());
          default -> "";
        };
    Optional<String> byDefault = value.isEmpty() ? Optional.empty() : Optional.of(value);
    List<String> names = List.copyOf(constants.keySet());
    return new OptionInfo(
        Memory.text(option.name()), type, Memory.text(option.help()), byDefault, names);
  }
}
