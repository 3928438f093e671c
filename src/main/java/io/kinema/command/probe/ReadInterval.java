package io.kinema.command.probe;

import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.probe.PacketSurvey;

/**
 * A part of an input that a report reads. Times are microseconds, or {@link Times#NONE}.
 *
 * @param startIsOffset whether it counts from where the last part ended
 * @param endIsOffset whether it counts from this part's first packet
 * @param packets the largest number of packets to read
 */
public record ReadInterval(
    long start, boolean startIsOffset, long end, boolean endIsOffset, long packets) {
  /** Reads {@code [START|+OFFSET][%[END|+LENGTH|+#PACKETS]]}. */
  public static ReadInterval parse(String text) {
    Settings.require(
        !text.isEmpty(), "-read_intervals has an empty interval; those look like 10%%+20 or %%+#5");
    String[] parts = text.split("%", 2);
    String end = parts.length > 1 ? parts[1] : "";
    boolean counts = end.matches("\\+#\\d{1,18}");
    return new ReadInterval(
        time(parts[0]),
        parts[0].startsWith("+"),
        counts ? Times.NONE : time(end),
        end.startsWith("+"),
        counts ? Long.parseLong(end.substring(2)) : Long.MAX_VALUE);
  }

  private static long time(String text) {
    return text.isEmpty() ? Times.NONE : Times.micros(Notation.time(text.replaceFirst("^\\+", "")));
  }

  /** Hands its packets to a survey, and returns the time of the last one read. */
  public long read(PacketSource source, String name, long from, PacketSurvey survey) {
    if (start != Times.NONE) {
      PacketSurvey.seek(source, start + (startIsOffset ? from : 0), name);
    }
    long position = from;
    long until = end;
    for (long count = 0; ; count++) {
      try (NativePacket packet = source.read()) {
        if (packet == null) {
          break;
        }
        position = packet.shown() == Times.NONE ? position : packet.micros(packet.shown());
        if (count == 0 && endIsOffset && end != Times.NONE) {
          until += position;
        }
        if (count >= packets || (until != Times.NONE && position >= until)) {
          break;
        }
        survey.examine(packet);
      }
    }
    survey.drain();
    return position;
  }
}
