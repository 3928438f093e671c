package io.kinema.format.access;

import io.kinema.format.MediaInfo;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.InputSpec;
import java.util.Optional;

/** The packets of an open input, and a description of what it holds. */
public interface DescribedSource extends PacketSource {
  MediaInfo info();

  /** Opens any kind of input. The caller closes the source. */
  static DescribedSource open(DemuxRequest request) {
    if (request.input().kind() == InputSpec.Kind.GENERATED) {
      return new GeneratedSource(request.input());
    }
    ContainerSource container = ContainerSource.open(request);
    Optional<AnimatedWebp> animation = container.animation();
    if (animation.isEmpty() || container.info().streams().isEmpty()) {
      return container;
    }
    try (container) {
      return new AnimationSource(
          animation.get(), container, request.depth() == DemuxRequest.Depth.PROBE);
    }
  }
}
