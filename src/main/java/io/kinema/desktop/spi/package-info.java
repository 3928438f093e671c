/** The providers through which Java Sound and ImageIO read more formats. Not exported. */
package io.kinema.desktop.spi;
