/** Opens and describes inputs, for {@code Demuxer} and for jobs alike. Not exported. */
package io.kinema.format.access;
