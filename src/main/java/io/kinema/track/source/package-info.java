/** The packets that readers and jobs start from. Not exported. */
@NullMarked
package io.kinema.track.source;

import org.jspecify.annotations.NullMarked;
