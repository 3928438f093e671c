package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entries_count;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import java.util.List;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;

/** Finds the damage that demuxers pass over with no more than a log line, or without a word. */
final class DamageSigns {
  private DamageSigns() {}

  static void inLog(List<Log.Line> log, AVFormatContext context, InputSpec input, Damage damage) {
    if (log.isEmpty()) {
      return;
    }
    String own = "[" + Contexts.format(context) + "] ";
    for (Log.Line line : log) {
      boolean lost = LogPhrase.saysSegmentLost(line) || LogPhrase.SHORT_MP3.isIn(line.text());
      if (line.text().startsWith(own) && (line.level() <= Log.ERROR || lost)) {
        damage.report("Damage in " + input.name() + ": " + line.text().substring(own.length()));
      }
    }
  }

  /**
   * Tells whether an input that has ended stops in the middle of a packet, or short of its index.
   */
  static boolean isCutShort(AVFormatContext context) {
    AVIOContext io = context.pb();
    boolean fixed = Contexts.has(context, ContainerTrait.FIXED_PACKETS);
    if (io == null || !(fixed || Contexts.has(context, ContainerTrait.SAMPLE_TABLE))) {
      return false;
    }
    long size = io.seekable() != 0 ? avio_size(io) : io.pos();
    if (fixed) {
      return size > 0 && size % 188 != 0 && size % 192 != 0 && size % 204 != 0;
    }
    for (int i = 0; i < context.nb_streams(); i++) {
      AVStream stream = context.streams(i);
      AVIndexEntry last =
          avformat_index_get_entry(stream, avformat_index_get_entries_count(stream) - 1);
      if (last != null && size > 0 && last.pos() + last.size() > size) {
        return true;
      }
    }
    return false;
  }
}
