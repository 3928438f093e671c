/** Choosing, drawing and encoding still pictures. Not exported. */
package io.kinema.thumbnail.render;
