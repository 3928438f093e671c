/**
 * Adaptive HLS and DASH: which renditions there are, and the manifests that describe their
 * segments.
 */
@NullMarked
package io.kinema.transcode.ladder;

import org.jspecify.annotations.NullMarked;
