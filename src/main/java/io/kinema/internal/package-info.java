/** Loading, native ownership, callbacks, error codes and the log. Not exported. */
package io.kinema.internal;
