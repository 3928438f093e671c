/** The same job on many files. */
@NullMarked
package io.kinema.batch;

import org.jspecify.annotations.NullMarked;
