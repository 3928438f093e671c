/** Loading, native ownership, callbacks, error codes and the log. Not exported. */
@NullMarked
package io.kinema.internal;

import org.jspecify.annotations.NullMarked;
