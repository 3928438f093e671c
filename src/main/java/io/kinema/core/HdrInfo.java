package io.kinema.core;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * Static HDR metadata. Luminances are in candelas per square metre.
 *
 * @param minLuminance the black level of the mastering display
 * @param maxLuminance the peak of the mastering display
 * @param maxContentLight the brightest pixel (MaxCLL)
 * @param maxAverageLight the brightest frame's mean (MaxFALL)
 * @param dolbyVisionProfile the profile, if the stream has Dolby Vision
 */
public record HdrInfo(
    OptionalDouble minLuminance,
    OptionalDouble maxLuminance,
    OptionalInt maxContentLight,
    OptionalInt maxAverageLight,
    OptionalInt dolbyVisionProfile) {}
