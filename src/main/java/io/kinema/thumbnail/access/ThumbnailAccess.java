package io.kinema.thumbnail.access;

import io.kinema.internal.Bridge;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.ContactSheet;
import io.kinema.thumbnail.Preview;
import io.kinema.thumbnail.Storyboard;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.thumbnail.Waveform;
import java.util.function.Function;

/** Makes picture jobs that run where a context says. */
public final class ThumbnailAccess {
  public static final Bridge<Function<JobContext, Thumbnail>> THUMBNAIL =
      new Bridge<>(Thumbnail.class);
  public static final Bridge<Function<JobContext, ContactSheet>> SHEET =
      new Bridge<>(ContactSheet.class);
  public static final Bridge<Function<JobContext, Storyboard>> STORYBOARD =
      new Bridge<>(Storyboard.class);
  public static final Bridge<Function<JobContext, Preview>> PREVIEW = new Bridge<>(Preview.class);
  public static final Bridge<Function<JobContext, Waveform>> WAVEFORM =
      new Bridge<>(Waveform.class);

  private ThumbnailAccess() {}
}
