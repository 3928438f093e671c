/** Where frames go in time: cuts, speed, trimming and frame rates. */
package io.kinema.transcode.timing;
