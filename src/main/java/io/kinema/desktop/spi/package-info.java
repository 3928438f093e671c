/** The providers through which Java Sound and ImageIO read more formats. Not exported. */
@NullMarked
package io.kinema.desktop.spi;

import org.jspecify.annotations.NullMarked;
