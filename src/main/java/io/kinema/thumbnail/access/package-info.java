/** What other packages need of these jobs, and users do not. */
@NullMarked
package io.kinema.thumbnail.access;

import org.jspecify.annotations.NullMarked;
