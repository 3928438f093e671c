package io.kinema.transcode.engine;

import io.kinema.core.Loss;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.FormatWatch;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Watches the packets that a typed job copies for what would make the copy unplayable. It runs on
 * its source's thread.
 */
final class CopyGuard implements Outlet, AutoCloseable {
  private final Lane lane;
  private final DecoderSpec source;
  private final @Nullable FormatWatch watch;
  private final boolean startsOver;
  private final Outlet next;
  private volatile boolean changed;

  /** If it {@code couldEncode}, a change of format restarts the run where that is possible. */
  CopyGuard(Lane lane, boolean couldEncode, Outlet next) {
    this.lane = lane;
    source = lane.source().decoderSpec();
    startsOver = couldEncode && lane.attempt().couldStartOver();
    this.next = next;
    OutputFormat container = lane.output().profile().container();
    boolean statesOneFormat =
        (container.needsGlobalHeader() || container.has(ContainerTrait.FIXED_RATE))
            && !container.has(ContainerTrait.TRANSPORT_STREAM);
    watch = statesOneFormat ? new FormatWatch(source) : null;
  }

  @Override
  public boolean send(Item item) {
    if (item.isData()) {
      Closing.runOrClose(item, () -> check(item.packet()));
    }
    return next.send(item);
  }

  private void check(NativePacket packet) {
    source.requireClear(packet, "copy");
    changed = changed || (watch != null && watch.differs(packet));
    if (changed && startsOver) {
      throw Restart.toEncodeWhole(
          lane, "Cannot copy " + source.subject() + ": its size, rate or layout changes midway");
    }
  }

  Map<Loss.Reason, String> lost() {
    String words =
        "changes its size, rate or layout midway, under a header that states only one; encode it";
    return changed ? Map.of(Loss.Reason.FORMAT_CHANGE, words) : Map.of();
  }

  @Override
  public void close() {
    Closing.all(watch);
  }
}
