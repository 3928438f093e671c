/** The defaults that make an output look good and play everywhere. Not exported. */
package io.kinema.track.encode;
