/** Playing media on the desktop: a player that needs no UI toolkit, and Swing on top of it. */
@NullMarked
package io.kinema.desktop;

import org.jspecify.annotations.NullMarked;
