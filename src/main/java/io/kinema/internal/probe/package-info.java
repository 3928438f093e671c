/** The sections, fields and layouts of ffprobe's report, which the JSON of a probe shares. */
@NullMarked
package io.kinema.internal.probe;

import org.jspecify.annotations.NullMarked;
