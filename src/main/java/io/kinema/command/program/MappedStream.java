package io.kinema.command.program;

import io.kinema.core.Disposition;
import io.kinema.internal.Immutable;
import io.kinema.internal.text.Specifier;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A stream of an output while its flags are read. Specifiers see the changes that earlier flags
 * have made.
 */
final class MappedStream {
  final Origin origin;
  final Map<String, String> tags = new LinkedHashMap<>();
  final Set<Disposition> dispositions = EnumSet.noneOf(Disposition.class);
  int id;

  MappedStream(Origin origin) {
    this.origin = origin;
    if (origin instanceof StreamRef ref) {
      tags.putAll(ref.info().tags());
      dispositions.addAll(ref.info().dispositions());
    } else if (origin instanceof Origin.AttachedFile attached) {
      tags.put("filename", String.valueOf(attached.file().getFileName()));
    }
  }

  /** Returns the positions of the streams that a specifier matches. */
  static List<Integer> matching(String specifier, List<MappedStream> streams) {
    return Specifier.parse(specifier)
        .select(streams.stream().map(MappedStream::candidate).toList());
  }

  /** Returns the flags of an output that apply to one of its streams. */
  static Section flagsOf(Section flags, List<MappedStream> streams, int index) {
    return flags.matching(specifier -> matching(specifier, streams).contains(index));
  }

  private Specifier.Candidate candidate() {
    return new Specifier.Candidate(origin.type(), id, tags, dispositions, Set.of(), true);
  }

  StreamPlan label(StreamPlan plan) {
    return plan.withTags(Immutable.copy(tags))
        .withDispositions(Set.copyOf(dispositions))
        .withId(id);
  }
}
