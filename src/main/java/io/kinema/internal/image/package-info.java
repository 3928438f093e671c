/** What Kinema reads itself of image files, where FFmpeg misses it. Not exported. */
package io.kinema.internal.image;
