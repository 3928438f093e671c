package io.kinema.transcode.splice;

import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.FormatWatch;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.bitstream.NalUnits;
import io.kinema.transcode.bitstream.Obus;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the packets of one kept range of a video, and finds the longest stretch of them that can be
 * copied. Times are the stream's ticks.
 */
public final class CutScan {
  /** Cuts snap to a frame within this many microseconds, since Matroska rounds to milliseconds. */
  public static final long NEAR = 1000;

  /** No codec shows a frame more than this many packets after it decodes it. */
  private static final int DEEPEST_REORDERING = 17;

  /** In frames: worth another key frame. */
  private static final int LONG_EDGE = 48;

  /** The type of SEI message that has a frame's captions, HDR10+ and active format. */
  private static final Set<Integer> OF_ONE_FRAME = Set.of(4);

  /**
   * Those that hold until the next key frame: frame packing, mastering display, light level,
   * transfer and ambient light.
   */
  private static final Set<Integer> LASTING = Set.of(45, 137, 144, 147, 148);

  /** Why this range cannot be spliced. */
  public static class Unfit extends Exception {
    private static final long serialVersionUID = 1;

    Unfit(String why) {
      super(why);
    }

    static void throwIf(boolean unfit, String why) throws Unfit {
      if (unfit) {
        throw new Unfit(why);
      }
    }
  }

  /** The stream could be spliced, but this build cannot make edges like it. */
  public static final class Mismatch extends Unfit {
    private static final long serialVersionUID = 1;

    Mismatch(String what) {
      super("encoded edges would differ from the rest in their " + what);
    }
  }

  private record Frame(
      long shown,
      long length,
      boolean entry,
      boolean key,
      List<byte[]> messages,
      List<byte[]> lasting) {}

  private final Parameters stream;
  private final @Nullable NalUnits units;

  /** In the order stored. */
  private final List<Frame> frames = new ArrayList<>();

  private final long[] times;

  private List<byte[]> lasting = List.of();
  private boolean setsReplaced;

  /** The range, widened to whole frames. */
  public final long start;

  public final long end;

  public CutScan(Job job, SourceSpec source, StreamRef ref, Span range) throws Unfit {
    stream = ref.facts();
    units = CodecTrait.NAL_UNITS.appliesTo(stream) ? new NalUnits(stream) : null;
    if (units != null) {
      requireOwnSets(units, units.headerUnits());
    }
    try (Timeline timeline = Timeline.open(job, source.withPiece(range));
        FormatWatch watch = new FormatWatch(ref.decoderSpec())) {
      timeline.begin(Set.of(ref.stream()), Set.of());
      int past = 0;
      for (Item next; past <= DEEPEST_REORDERING && (next = timeline.next()) != null; ) {
        try (Item item = next) {
          add(item.packet(), watch);
          past += item.packet().micros(item.packet().pts()) >= range.end() ? 1 : 0;
        }
      }
    }
    times = frames.stream().mapToLong(Frame::shown).sorted().toArray();
    boolean repeats = LongStream.of(times).distinct().count() < times.length;
    Unfit.throwIf(repeats, "some of its frames have the same time");
    long from = ticks(range.start() + NEAR);
    long until = ticks(range.end() - NEAR);
    long last =
        frames.stream().mapToLong(frame -> frame.shown + frame.length).max().orElse(Long.MIN_VALUE);
    long first = LongStream.of(times).filter(time -> time >= 0).findFirst().orElse(from);
    start = LongStream.of(times).filter(time -> time <= from && time >= 0).max().orElse(first);
    long next =
        LongStream.of(times).filter(time -> time >= until && time > start).findFirst().orElse(last);
    end = last <= from ? start : Math.max(start, next);
  }

  private long ticks(long micros) {
    return Times.floor(micros, Times.MICROS, stream.timeBase());
  }

  private void add(NativePacket packet, FormatWatch watch) throws Unfit {
    Unfit.throwIf(packet.pts() == Times.NONE, "its frames have no times of their own");
    Unfit.throwIf(packet.isDamaged(), "it is damaged");
    Unfit.throwIf(watch.differs(packet), "its format changes midway");
    boolean entry = packet.isKey();
    List<byte[]> messages = List.of();
    if (units != null) {
      List<byte[]> leading = units.beforePicture(packet);
      requireOwnSets(units, leading);
      List<byte[]> sets = leading.stream().filter(units::isParameterSet).toList();
      setsReplaced = setsReplaced || !sets.stream().allMatch(units::isInHeader);
      // A copy cannot start at a frame that needs parameter sets from the packets before it.
      boolean hasOwnSets = !setsReplaced || !sets.isEmpty();
      entry = entry && hasOwnSets && units.startsAfresh(units.split(packet.data()));
      messages = units.messages(leading, OF_ONE_FRAME);
      List<byte[]> fresh = units.messages(leading, LASTING);
      lasting = fresh.isEmpty() ? lasting : fresh;
    } else if (packet.hasDynamicHdr()
        || (CodecTrait.OBUS.appliesTo(stream)
            && Obus.find(packet.data(), Obus.METADATA).length > 0)) {
      throw new Mismatch("HDR data or captions");
    }
    // What an edit list hides is decoded and not shown, so no copy may have it.
    boolean hidden = packet.isHidden();
    long shown = hidden ? -1 - frames.size() - Integer.MAX_VALUE : packet.pts();
    long length = hidden ? 0 : Math.max(1, packet.duration());
    frames.add(new Frame(shown, length, entry && !hidden, packet.isKey(), messages, lasting));
  }

  private static void requireOwnSets(NalUnits units, List<byte[]> found) throws Unfit {
    if (found.stream().anyMatch(unit -> units.isParameterSet(unit) && units.hasSecondId(unit))) {
      throw new Unfit("it has the parameter sets of an earlier smart cut");
    }
  }

  /** Returns the number of frames in the range. */
  public long count() {
    return LongStream.of(times).filter(time -> time >= start && time < end).count();
  }

  /**
   * Returns the range's parts, which are shown {@code shift} later. With {@code halves}, a long
   * edge is two parts, for two cores.
   */
  public List<Splice.Part> parts(long shift, boolean halves) {
    List<Splice.Part> parts = new ArrayList<>();
    long done = start;
    for (int first = 0; first < frames.size(); first++) {
      long key = frames.get(first).shown;
      List<Frame> copied =
          frames.get(first).entry && key >= done && key < end ? copyFrom(first) : List.of();
      if (!copied.isEmpty()) {
        long[] own = copied.stream().mapToLong(Frame::shown).sorted().toArray();
        int after = Arrays.binarySearch(times, own[own.length - 1]) + 1;
        long until = after < times.length ? times[after] : end;
        int depth =
            IntStream.range(0, own.length)
                .map(i -> i - Arrays.binarySearch(own, copied.get(i).shown))
                .max()
                .orElse(0);
        parts.addAll(edge(done, key, shift, halves));
        parts.add(new Splice.Copied(span(key, until), shift, own, depth));
        done = until;
      }
    }
    parts.addAll(edge(done, end, shift, halves));
    return parts;
  }

  private List<Splice.Part> edge(long from, long until, long shift, boolean halves) {
    long[] own = LongStream.of(times).filter(time -> time >= from && time < until).toArray();
    if (!halves || own.length < LONG_EDGE) {
      return from < until ? List.of(encoded(from, until, shift)) : List.of();
    }
    // The second half must first decode its way through the first, so it gets less.
    long middle = own[own.length * 3 / 5];
    return List.of(encoded(from, middle, shift), encoded(middle, until, shift));
  }

  private Splice.Part encoded(long from, long until, long shift) {
    // Any of the frames may become a key frame, so each gets the lasting messages too.
    List<List<byte[]>> messages =
        frames.stream()
            .filter(frame -> frame.shown >= from && frame.shown < until)
            .sorted(Comparator.comparingLong(Frame::shown))
            .map(frame -> Stream.concat(frame.lasting.stream(), frame.messages.stream()).toList())
            .toList();
    return new Splice.Encoded(span(from, until), shift, messages);
  }

  /**
   * Returns the most packets from a key frame on that show a stretch of the range without a gap.
   *
   * <pre>
   * stored  I0 P3 B1 B2 P6 B4 B5 P9 B7 B8      the range ends before 8
   *         -- -------- -------- x             0 to 6 are copied, and 7 is encoded
   * </pre>
   */
  private List<Frame> copyFrom(int first) {
    long key = frames.get(first).shown;
    int place = Arrays.binarySearch(times, key);
    List<Frame> taken = new ArrayList<>();
    int whole = 0;
    long latest = key;
    for (int i = first; i < frames.size() && frames.get(i).shown < end; i++) {
      Frame frame = frames.get(i);
      if (frame.shown < key) {
        // Leading frames refer to what is cut away, so they are encoded with the edge before them.
        if (units == null || !units.dropsLeadingFrames() || taken.size() > 1) {
          break;
        }
        continue;
      }
      taken.add(frame);
      latest = Math.max(latest, frame.shown);
      // Other codecs may carry a later picture unseen, which must not stay in the file.
      boolean mayEnd = units != null || i + 1 == frames.size() || frames.get(i + 1).key;
      whole = mayEnd && times[place + taken.size() - 1] == latest ? taken.size() : whole;
    }
    return taken.subList(0, whole);
  }

  public Span span(long from, long until) {
    return new Span(Times.micros(from, stream.timeBase()), Times.micros(until, stream.timeBase()));
  }
}
