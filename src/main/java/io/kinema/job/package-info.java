/** What all jobs share: being run in this process or in a worker, and being sent there. */
@NullMarked
package io.kinema.job;

import org.jspecify.annotations.NullMarked;
