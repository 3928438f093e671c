/** The defaults that make an output look good and play everywhere. Not exported. */
@NullMarked
package io.kinema.track.encode;

import org.jspecify.annotations.NullMarked;
