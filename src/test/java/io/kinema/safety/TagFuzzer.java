package io.kinema.safety;

import io.kinema.core.Size;
import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Sources;
import io.kinema.internal.io.Watchdog;
import io.kinema.transcode.tag.Copier;
import io.kinema.transcode.tag.Inventory;
import io.kinema.transcode.tag.TagBlock;
import io.kinema.transcode.tag.TagChange;
import io.kinema.transcode.tag.UneditableException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** Jazzer's target for the tag editors. The first byte chooses the format and the change. */
public final class TagFuzzer {
  private TagFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    TagBlock block = List.of(TagBlock.values()).get(input[0] & 3);
    boolean drops = (input[0] & 4) != 0;
    TagChange change =
        new TagChange(
            Map.of("title", (input[0] & 8) != 0 ? "" : "\u65e5".repeat(200), "com.a.key", "b"),
            drops,
            new TagChange.Cover(ByteBuffer.allocate(9), Size.of(1, 1)),
            drops,
            (input[0] & 16) != 0 ? List.of(new TagChange.Mark(5, 9, "One")) : null);
    ByteSource file = Sources.of(ByteBuffer.wrap(input).slice(1, input.length - 1));
    Inventory.of(file);
    OutputSpec output = OutputSpec.of(OutputSpec.Kind.MEMORY, "fuzz");
    try (Watchdog watchdog = new Watchdog(output);
        ByteSink sink = Sinks.open(output, watchdog)) {
      block.edit(file, change).writeTo(new Copier(file, sink, position -> {}));
    } catch (UneditableException refused) {
      // Any other failure is a finding.
    }
  }
}
