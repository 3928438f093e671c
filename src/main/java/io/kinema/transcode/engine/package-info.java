/** The one engine: a thread for each stage, joined by bounded queues. Not exported. */
@NullMarked
package io.kinema.transcode.engine;

import org.jspecify.annotations.NullMarked;
