/** Jobs that take more than one run of the engine, or work before and after it. */
package io.kinema.transcode.production;
