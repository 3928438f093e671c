/** Reads the fields of ffprobe's report from FFmpeg's structs. The JSON of a probe shares them. */
package io.kinema.internal.probe;
