/** Choosing, drawing and encoding still pictures. Not exported. */
@NullMarked
package io.kinema.thumbnail.render;

import org.jspecify.annotations.NullMarked;
