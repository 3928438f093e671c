/** Opens and describes inputs, for {@code Demuxer} and for jobs alike. Not exported. */
@NullMarked
package io.kinema.format.access;

import org.jspecify.annotations.NullMarked;
