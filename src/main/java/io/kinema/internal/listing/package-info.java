/** What this build of FFmpeg has, in the layouts of its programs. */
@NullMarked
package io.kinema.internal.listing;

import org.jspecify.annotations.NullMarked;
