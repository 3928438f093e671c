/** What flags such as {@code -codecs} and {@code -h} print. Not exported. */
@NullMarked
package io.kinema.command.listing;

import org.jspecify.annotations.NullMarked;
