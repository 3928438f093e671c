package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_set;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.jspecify.annotations.Nullable;

/**
 * Lets FFmpeg find the fragments of an MP4 by the {@code mfra} box at its end, rather than read
 * each one's header. Left to itself, that goes wrong in two ways:
 *
 * <ul>
 *   <li>The option that makes it read that box also makes it prefer the box's times, which can be
 *       frames off. So the option is taken back as soon as it turns to the box.
 *   <li>If media data comes before the first fragment, it stops reading in the middle of that
 *       fragment's header, and loses its frames. So that data is shown to it as a {@code free} box.
 * </ul>
 *
 * @param earlyData where the name of that data's box stands; far beyond the end if there is none
 */
public record FragmentIndex(long earlyData) {
  public static final String OPTION = "use_mfra_for";
  public static final String ON = "pts";

  private static final long NO_EARLY_DATA = Long.MAX_VALUE / 2;
  private static final byte[] FREE = "free".getBytes(ISO_8859_1);

  /** Shorter fragments are listed out of order where frames are reordered. */
  private static final int FEWEST_SAMPLES = 8;

  /**
   * Returns null unless the file is an MP4 whose first fragment states its own time, which Smooth
   * Streaming's do not.
   */
  public static @Nullable FragmentIndex of(ByteSource file, InputSpec input) throws IOException {
    if (input.options().containsKey(OPTION) || !Signature.isIsoMedia(file.readFully(0, 16))) {
      return null;
    }
    long data = NO_EARLY_DATA;
    IsoBox box = IsoBox.at(file, 0, file.size());
    // The first fragment follows a few boxes, or none does.
    for (int count = 0; box != null && count < 16; count++, box = box.next(file)) {
      if (box.type().equals("moof")) {
        int length = (int) Math.max(0, Math.min(box.size(), 1 << 16));
        return suits(file.readFully(box.start(), length)) ? new FragmentIndex(data) : null;
      }
      if (box.type().equals("mdat")) {
        if (data != NO_EARLY_DATA) {
          return null;
        }
        data = box.start() + 4;
      }
    }
    return null;
  }

  private static boolean suits(byte[] fragment) {
    String text = new String(fragment, ISO_8859_1);
    int run = text.indexOf("trun");
    return text.contains("tfdt")
        && run > 0
        && run + 12 <= fragment.length
        && ByteBuffer.wrap(fragment).getInt(run + 8) >= FEWEST_SAMPLES;
  }

  /** Returns the bytes as a demuxer that is given the {@link #OPTION} should get them. */
  public ByteSource view(ByteSource file, AVFormatContext demuxer) {
    return new ByteSource() {
      @Override
      public int read(long position, ByteBuffer into) throws IOException {
        // The last four bytes say where the box starts.
        if (position == file.size() - 4 && demuxer.priv_data() != null) {
          av_opt_set(demuxer.priv_data(), OPTION, "auto", 0);
        }
        int start = into.position();
        int count = file.read(position, into);
        long until = Math.min(position + count, earlyData + FREE.length);
        for (long at = Math.max(position, earlyData); at < until; at++) {
          into.put(start + (int) (at - position), FREE[(int) (at - earlyData)]);
        }
        return count;
      }

      @Override
      public boolean reaches(long position) throws IOException {
        return file.reaches(position);
      }

      @Override
      public long size() throws IOException {
        return file.size();
      }
    };
  }
}
