/** What all jobs share: being run in this process or in a worker, and being sent there. */
package io.kinema.job;
