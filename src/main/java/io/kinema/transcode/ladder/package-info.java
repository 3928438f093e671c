/**
 * Adaptive HLS and DASH: which renditions there are, and the manifests that describe their
 * segments.
 */
package io.kinema.transcode.ladder;
