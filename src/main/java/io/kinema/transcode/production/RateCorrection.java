package io.kinema.transcode.production;

/**
 * The arithmetic of a {@link SizeSearch}: from what one try weighed, the budget of the next. Rates
 * are bits a second.
 *
 * @param limit the largest size, in bytes
 * @param videoTakesRate whether the video's encoder can be given a bit rate
 */
record RateCorrection(Budget.Streams streams, long limit, double seconds, boolean videoTakesRate) {
  /** The share of the largest size that a try aims at. */
  static final double AIM = 0.94;

  /** Beside video that needs the rest, sound gets no more than this share. */
  private static final double SOUND_SHARE = 0.25;

  /** With fewer bits for each pixel of a frame, a smaller picture looks better. */
  private static final double LEAST_BITS_PER_PIXEL = 0.015;

  /** The least that is still a film, and still speech. */
  private static final double FEWEST_PIXELS = 96 * 54;

  private static final long LOWEST_VIDEO_RATE = 4000;
  static final long LOWEST_AUDIO_RATE = 12_000;

  /** The bytes that a try took, or would have taken for the whole clip. */
  record Weight(double all, double video, double audio) {}

  /** Returns the smallest budget that is worth trying. */
  Budget least(Weight first) {
    return new Budget(
        streams.video() == null ? 0 : LOWEST_VIDEO_RATE,
        streams.video() == null ? 1 : scale(0),
        streams.audio() == null || isSparing(first) ? 0 : LOWEST_AUDIO_RATE);
  }

  /** Silence, for one, takes less as it is than the lowest rate would give it. */
  private boolean isSparing(Weight first) {
    return 8 * first.audio / seconds < streams.tracks() * LOWEST_AUDIO_RATE / 2.0;
  }

  Budget next(Budget before, Weight took, Budget least) {
    double available = rate(AIM * limit - (took.all - took.video - took.audio));
    if (streams.video() == null) {
      return forSoundAlone(before, took, available, least);
    }
    return before.videoRate() == 0
        ? divided(took, available, least)
        : corrected(before, took, available, least);
  }

  private double rate(double bytes) {
    return 8 * bytes / seconds;
  }

  private Budget forSoundAlone(Budget before, Weight took, double available, Budget least) {
    double wanted = (available - rate(took.video)) / Math.max(1, streams.tracks());
    double asked =
        before.audioRate() == 0
            ? wanted
            : before.audioRate() * wanted * streams.tracks() / rate(took.audio);
    long rate = (long) Math.max(LOWEST_AUDIO_RATE, asked);
    return streams.audio() == null ? least : least.withAudioRate(rate);
  }

  /** Divides what is available between picture and sound, after a try at the job's own settings. */
  private Budget divided(Weight took, double available, Budget least) {
    double share = Math.max(SOUND_SHARE * available, available - rate(took.video));
    double perTrack = Math.min(share, available - LOWEST_VIDEO_RATE) / streams.tracks();
    boolean soundFits = streams.audio() == null || rate(took.audio) <= share;
    long audio = soundFits ? 0 : (long) Math.max(LOWEST_AUDIO_RATE, perTrack);
    double wanted = available - (audio == 0 ? rate(took.audio) : audio * streams.tracks());
    if (wanted < LOWEST_VIDEO_RATE / 2.0) {
      return least;
    }
    double pixels =
        videoTakesRate
            ? wanted / streams.frameRate() / LEAST_BITS_PER_PIXEL
            : streams.pixels() * wanted / rate(took.video);
    return new Budget(
        (long) wanted, rate(took.video) <= 2 * wanted && videoTakesRate ? 1 : scale(pixels), audio);
  }

  private Budget corrected(Budget before, Weight took, double available, Budget least) {
    double wanted = available - rate(took.audio);
    double got = rate(took.video);
    long restForSound = (long) (before.audioRate() * (available - got) / rate(took.audio));
    if (wanted < LOWEST_VIDEO_RATE / 2.0) {
      return restForSound > LOWEST_AUDIO_RATE ? before.withAudioRate(restForSound) : least;
    }
    boolean tooLarge = took.all > limit;
    boolean atCeiling = !tooLarge && got < 0.7 * before.videoRate();
    boolean atFloor = tooLarge && got > 1.3 * before.videoRate();
    if (atCeiling && before.audioRate() > 0 && before.scale() == 1) {
      // What the picture has no use for goes to the sound.
      return before.withAudioRate(restForSound);
    }
    // Only the picture's size moves an encoder's floor or ceiling.
    if (!videoTakesRate || atFloor || (atCeiling && before.scale() < 1)) {
      double pixels = streams.pixels() * before.scale() * before.scale();
      double margin = tooLarge && videoTakesRate ? 0.7 : 1;
      Budget resized =
          before.withVideoRate((long) wanted).withScale(scale(pixels * wanted / got * margin));
      return tooLarge && before.scale() == least.scale() ? least : resized;
    }
    return before.withVideoRate(
        (long) Math.max(LOWEST_VIDEO_RATE, before.videoRate() * Math.min(4, wanted / got)));
  }

  private double scale(double pixels) {
    return Math.min(1, Math.sqrt(Math.max(FEWEST_PIXELS, pixels) / streams.pixels()));
  }
}
