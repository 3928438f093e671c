/** The settings inside inputs and outputs. Not exported. */
@NullMarked
package io.kinema.io.access;

import org.jspecify.annotations.NullMarked;
