/** Jobs that take more than one run of the engine, or work before and after it. */
@NullMarked
package io.kinema.transcode.production;

import org.jspecify.annotations.NullMarked;
