package io.kinema.thumbnail.render;

import java.util.List;
import java.util.function.Function;

/** A request, and what renders it: this process or a worker. */
public record Renderer(
    ThumbnailRequest request, Function<ThumbnailRequest, List<Picture>> engine) {}
