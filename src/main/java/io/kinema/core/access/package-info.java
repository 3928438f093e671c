/** What other packages need of the values, and users do not. */
@NullMarked
package io.kinema.core.access;

import org.jspecify.annotations.NullMarked;
