package io.kinema.transcode.engine;

import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.edit.EditResources;
import io.kinema.transcode.edit.SoundChain;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.edit.VideoChain;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.step.FrameStep;
import java.util.List;

/** Applies the edits of one decoded stream, for all who use it. */
final class EditStage extends Stage {

  private final List<FrameStep> steps;

  EditStage(StreamRef ref, StreamEdits edits, EditResources resources) {
    super("edit-" + ref, ref.type() == MediaType.VIDEO ? 2 : 32);
    boolean video = ref.type() == MediaType.VIDEO;
    steps = video ? VideoChain.of(edits, resources) : SoundChain.of(edits, resources);
  }

  @Override
  void run() {
    Exit exit = new Exit();
    FrameParameters example = null;
    FrameStep first = FrameStep.link(Immutable.with(steps, exit));
    for (boolean ended = false; !ended && !first.isOver(); ) {
      Item item = inbox.take();
      ended = item.isEnd();
      if (!ended) {
        example = example != null ? example : item.frame().params();
        first.accept(item.frame());
      }
    }
    first.finish();
    if (!exit.used && example != null) {
      // All was cut away, and the encoder must still open.
      first.accept(NativeFrame.describing(example));
    }
  }

  private final class Exit extends FrameStep {
    boolean used;

    @Override
    protected void edit(NativeFrame frame) {
      Errors.checkInterrupt("edit on");
      used = true;
      send(Item.of(frame));
    }

    @Override
    protected void describe(NativeFrame example) {
      edit(example);
    }

    @Override
    public boolean isOver() {
      return !isWanted();
    }
  }

  @Override
  public void close() {
    Closing.all(steps);
  }
}
