/** Native frames, packets and codec parameters, beneath their public facades. Not exported. */
@NullMarked
package io.kinema.internal.media;

import org.jspecify.annotations.NullMarked;
