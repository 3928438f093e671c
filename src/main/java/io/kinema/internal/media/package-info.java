/** Native frames, packets and codec parameters, beneath their public facades. Not exported. */
package io.kinema.internal.media;
