/** The packets that readers and jobs start from. Not exported. */
package io.kinema.track.source;
