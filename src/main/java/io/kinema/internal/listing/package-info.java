/** The facts about this build of FFmpeg that only its listings need. */
@NullMarked
package io.kinema.internal.listing;

import org.jspecify.annotations.NullMarked;
