package io.kinema.transcode.plan;

import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Log;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A job before its inputs are open. Times in this package are microseconds, or {@link Times#NONE}.
 */
public final class Job extends Settings {
  public List<SourceSpec> sources = List.of();

  /** Decides the rest once it is known what the inputs hold. It may be called more than once. */
  public Function<List<MediaInfo>, JobPlan> planner = inputs -> new JobPlan();

  /** Outputs that can be checked before any input is opened. */
  public List<OutputSpec> outputs = List.of();

  /** Whether to treat time, colour and empty results exactly as the ffmpeg program does. */
  public boolean ffmpegRules;

  public boolean keepTimestamps;
  public boolean startAtZero;

  /** Wraps the whole run. */
  public Function<Supplier<Result>, Result> around = Supplier::get;

  public Duration progressEvery = Duration.ofMillis(250);
  public @Nullable Consumer<Progress> onProgress;
  public @Nullable Consumer<Log.Line> onLog;
  public @Nullable Consumer<Plan> onPlan;
}
