package io.kinema.cli;

import io.kinema.Media;
import io.kinema.batch.json.FindingsJson;
import io.kinema.core.Findings;
import io.kinema.frame.Notation;
import io.kinema.internal.text.Json;
import io.kinema.transcode.Analyzer;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Find scenes, silences and loudness; without a flag, all three.")
final class AnalyzeCommand extends InputCommand {
  @Option(names = "--scenes", description = "Find the cuts of the video.")
  boolean scenes;

  @Option(names = "--silences", description = "Find the pauses of the sound.")
  boolean silences;

  @Option(names = "--loudness", description = "Measure by EBU R 128.")
  boolean loudness;

  @Option(
      names = "--scene-threshold",
      paramLabel = "0..1",
      description = "How much must change for a cut. The default is 0.1.")
  @Nullable Double threshold;

  @Option(
      names = "--silence-level",
      paramLabel = "DB",
      description = "What is quieter is silence. The default is -50.")
  double level = -50;

  @Option(
      names = "--silence-length",
      paramLabel = "TIME",
      description = "The shortest silence. The default is 0.5.")
  String shortest = "0.5";

  @Option(names = "--json", description = "Print JSON, with times in seconds.")
  boolean json;

  @Override
  public void run() {
    boolean all = !scenes && !silences && !loudness;
    Map<String, Boolean> wanted =
        Map.of("scenes", all || scenes, "silences", all || silences, "loudness", all || loudness);
    Analyzer job = Media.analyze(input()).silence(level, Notation.time(shortest));
    job = threshold != null ? job.sceneThreshold(threshold) : job;
    Analyzer ready = all || scenes ? job : job.withoutScenes();
    Findings found = Terminal.watch(bar -> ready.onProgress(bar).run());
    Map<String, Object> fields = FindingsJson.of(found);
    fields.keySet().removeIf(key -> !wanted.getOrDefault(key, false));
    Stream<String> lines =
        found.toString().lines().filter(line -> fields.containsKey(line.split(":", 2)[0]));
    Terminal.print(
        json ? Json.pretty(fields) : String.join(System.lineSeparator(), lines.toList()));
    Terminal.warn(found.losses());
  }
}
