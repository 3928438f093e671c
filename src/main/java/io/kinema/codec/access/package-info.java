/** The facts inside codec parameters. Not exported. */
@NullMarked
package io.kinema.codec.access;

import org.jspecify.annotations.NullMarked;
