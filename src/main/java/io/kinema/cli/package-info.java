/** The command line. Not exported. */
@NullMarked
package io.kinema.cli;

import org.jspecify.annotations.NullMarked;
