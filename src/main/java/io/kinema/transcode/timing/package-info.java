/** Where frames go in time: cuts, speed, trimming and frame rates. */
@NullMarked
package io.kinema.transcode.timing;

import org.jspecify.annotations.NullMarked;
