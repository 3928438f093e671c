package io.kinema.cli;

import static java.util.Objects.requireNonNullElse;

import io.kinema.core.Rational;
import io.kinema.core.TimeRange;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.io.Input;
import io.kinema.transcode.Edit;
import io.kinema.transcode.Overlay;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The flags that edit a clip, whose order is that of the edits. */
final class EditArguments {
  /** Each flag's name, the label of its value, and its description. */
  private static final List<String> FLAGS =
      List.of(
          "crop WxH+X+Y Keep a rectangle of the picture as it is shown.",
          "rotate 90|180|270 Rotate clockwise.",
          "flip h|v Swap left and right, or top and bottom.",
          "pad-to W:H Add black bars until the picture has this shape.",
          "pad-color COLOR|blur Of the bars that are added before it.",
          "speed FACTOR Play faster or slower, at the same pitch.",
          "keep FROM-UNTIL Keep only this range; may repeat.",
          "remove FROM-UNTIL Cut this range out; may repeat.",
          "fade-in TIME Start from black and silence.",
          "fade-out TIME End in black and silence.",
          "text WORDS Draw text.",
          "overlay IMAGE Draw an image.",
          "overlay-video FILE Play a video over the picture.",
          "position PLACE|X,Y Of the text, image or video before it, such as top-left, center or bottom.",
          "during FROM-UNTIL When that text, image or video is shown.",
          "height FRACTION Of that image or video, or a line of that text, from the picture's.",
          "color COLOR Of that text.",
          "opacity 0..1 Of that text, image or video.",
          "burn-subtitles FILE Draw subtitles into the picture.",
          "burn-track STREAM Draw the input's own subtitles, such as s:0.",
          "add-subtitles FILE Add a subtitle track.",
          "language CODE Of the track that is added before it.",
          "replace-audio FILE Put a sound in place of the input's.",
          "mix-audio FILE Mix a sound in.",
          "volume FACTOR Multiply the sound; right after --mix-audio, only the sound that is mixed in.",
          "loudness LUFS Bring the sound to a loudness, such as -16.");

  private static final Pattern CROP =
      Pattern.compile("(\\d{1,9})x(\\d{1,9})(?:\\+(\\d{1,9})\\+(\\d{1,9}))?");

  private record Flag(String name, String value) {}

  private final List<Flag> given = new ArrayList<>();

  /** Returns the flags as a mixin. Annotated fields would lose their order. */
  CommandSpec mixin() {
    CommandSpec mixin = CommandSpec.create();
    for (String flag : FLAGS) {
      String[] parts = flag.split(" ", 3);
      CommandLine.IParameterConsumer consumer =
          (words, option, command) -> {
            if (words.isEmpty()) {
              throw new CommandLine.ParameterException(
                  command.commandLine(), "--" + parts[0] + " needs " + parts[1]);
            }
            given.add(new Flag(parts[0], words.pop()));
          };
      mixin.addOption(
          OptionSpec.builder("--" + parts[0])
              .paramLabel(parts[1])
              .description(parts[2])
              .type(List.class)
              .parameterConsumer(consumer)
              .build());
    }
    return mixin;
  }

  boolean isEmpty() {
    return given.isEmpty();
  }

  /** {@code files} makes an input of what a flag names. */
  Edit[] toEdits(Function<String, Input> files) {
    List<Edit> edits = new ArrayList<>();
    boolean cut = false;
    for (int i = 0; i < given.size(); i++) {
      Flag flag = given.get(i);
      int last = edits.size() - 1;
      switch (flag.name) {
        case "keep", "remove" -> {
          if (!cut) {
            edits.addAll(cut(given.subList(i, given.size())));
          }
          cut = true;
        }
        case "position", "during", "height", "color", "opacity" -> {
          if (last < 0 || !(edits.get(last) instanceof Overlay overlay)) {
            throw new IllegalArgumentException(
                "--" + flag.name + " must follow --text or --overlay, or --overlay-video");
          }
          edits.set(last, styled(overlay, flag));
        }
        case "pad-color" -> {
          Rational shape = Notation.ratio(before(i, "pad-to"));
          boolean blurs = flag.value.equals("blur");
          edits.set(
              last, blurs ? Edit.padBlurred(shape) : Edit.pad(shape, Notation.color(flag.value)));
        }
        case "language" -> {
          Input file = files.apply(before(i, "add-subtitles"));
          edits.set(last, Edit.addSubtitles(file, flag.value));
        }
        case "volume" -> {
          if (i > 0 && given.get(i - 1).name.equals("mix-audio")) {
            edits.set(last, Edit.mixAudio(files.apply(given.get(i - 1).value), number(flag)));
          } else {
            edits.add(Edit.volume(number(flag)));
          }
        }
        default -> edits.add(edit(flag, files));
      }
      cut &= !flag.name.equals("speed");
    }
    return edits.toArray(Edit[]::new);
  }

  private String before(int position, String name) {
    boolean follows = position > 0 && given.get(position - 1).name.equals(name);
    Settings.require(follows, "--%s must follow --%s", given.get(position).name, name);
    return given.get(position - 1).value;
  }

  /** Ranges up to the next change of speed share one timeline, so that none shifts another. */
  private static List<Edit> cut(List<Flag> rest) {
    List<Flag> flags = rest.stream().takeWhile(flag -> !flag.name.equals("speed")).toList();
    List<TimeRange> kept = ranges(flags, "keep");
    if (kept.isEmpty()) {
      return List.of(Edit.remove(ranges(flags, "remove")));
    }
    TimeMap map = TimeMap.SAME.keeping(Span.union(kept.stream().map(Span::of).toList()));
    List<TimeRange> removed = new ArrayList<>();
    for (TimeRange range : ranges(flags, "remove")) {
      boolean overlaps = !map.at(range.start()).equals(map.at(range.end()));
      Settings.require(overlaps, "--remove %s is outside what --keep keeps: %s", range, kept);
      removed.add(TimeRange.of(map.at(range.start()), map.at(range.end())));
    }
    return List.of(Edit.keep(kept), Edit.remove(removed));
  }

  private static List<TimeRange> ranges(List<Flag> flags, String name) {
    return flags.stream().filter(flag -> flag.name.equals(name)).map(EditArguments::range).toList();
  }

  private static Edit edit(Flag flag, Function<String, Input> files) {
    return switch (flag.name) {
      case "crop" -> crop(flag);
      case "rotate" ->
          flag.value.matches("-?\\d{1,9}")
              ? Edit.rotate(Integer.parseInt(flag.value))
              : wrong(flag, "90, 180 or 270");
      case "flip" ->
          switch (flag.value) {
            case "h" -> Edit.flipHorizontally();
            case "v" -> Edit.flipVertically();
            default -> wrong(flag, "h or v");
          };
      case "pad-to" -> Edit.pad(Notation.ratio(flag.value), 0);
      case "speed" -> Edit.speed(number(flag));
      case "fade-in" -> Edit.fadeIn(Notation.time(flag.value));
      case "fade-out" -> Edit.fadeOut(Notation.time(flag.value));
      case "text" -> Edit.text(flag.value);
      case "overlay" -> Edit.overlay(files.apply(flag.value));
      case "overlay-video" -> Edit.overlayVideo(files.apply(flag.value));
      case "burn-subtitles" -> Edit.burnSubtitles(files.apply(flag.value));
      case "burn-track" -> Edit.burnTrack(flag.value);
      case "add-subtitles" -> Edit.addSubtitles(files.apply(flag.value));
      case "replace-audio" -> Edit.replaceAudio(files.apply(flag.value));
      case "mix-audio" -> Edit.mixAudio(files.apply(flag.value), 1);
      default -> Edit.loudness(number(flag));
    };
  }

  private static Overlay styled(Overlay overlay, Flag flag) {
    return switch (flag.name) {
      case "during" -> overlay.during(range(flag));
      case "height" -> overlay.height(number(flag));
      case "color" -> overlay.color(Notation.color(flag.value));
      case "opacity" -> overlay.opacity(number(flag));
      default -> placed(overlay, flag);
    };
  }

  private static Overlay placed(Overlay overlay, Flag flag) {
    Matcher corner = Pattern.compile("(\\d{1,9}),(\\d{1,9})").matcher(flag.value);
    if (corner.matches()) {
      return overlay.at(Integer.parseInt(corner.group(1)), Integer.parseInt(corner.group(2)));
    }
    List<Overlay.Position> places = List.of(Overlay.Position.values());
    List<String> names =
        places.stream()
            .map(each -> each.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    return names.contains(flag.value)
        ? overlay.at(places.get(names.indexOf(flag.value)))
        : wrong(flag, "X,Y or one of " + String.join(", ", names));
  }

  private static Edit crop(Flag flag) {
    Matcher parts = CROP.matcher(flag.value);
    IntUnaryOperator part = group -> Integer.parseInt(requireNonNullElse(parts.group(group), "0"));
    return parts.matches()
        ? Edit.crop(part.applyAsInt(3), part.applyAsInt(4), part.applyAsInt(1), part.applyAsInt(2))
        : wrong(flag, "WxH+X+Y, such as 640x360+0+60");
  }

  /** Either end may be left out. */
  private static TimeRange range(Flag flag) {
    String[] ends = flag.value.split("-", -1);
    return ends.length != 2
        ? wrong(flag, "FROM-UNTIL, such as 10-1:30")
        : TimeRange.of(
            ends[0].isEmpty() ? Duration.ZERO : Notation.time(ends[0]),
            ends[1].isEmpty() ? Span.ALL.toRange().end() : Notation.time(ends[1]));
  }

  private static double number(Flag flag) {
    return flag.value.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)")
        ? Double.parseDouble(flag.value)
        : EditArguments.<Double>wrong(flag, "a number");
  }

  @SuppressWarnings("TypeParameterUnusedInFormals") // It never returns.
  private static <T> T wrong(Flag flag, String wanted) {
    throw new IllegalArgumentException(
        "--%s takes %s, not '%s'".formatted(flag.name, wanted, flag.value));
  }
}
