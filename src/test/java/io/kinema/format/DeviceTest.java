package io.kinema.format;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Peer;
import io.kinema.testing.Pulse;
import io.kinema.testing.Reference;
import io.kinema.testing.Xvfb;
import io.kinema.track.AudioReader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeviceTest {
  @TempDir Path dir;

  public static final class Picture {
    public static void main(String[] args) {
      java.awt.Window window = new javax.swing.JWindow();
      window.add(new javax.swing.JLabel(new javax.swing.ImageIcon(Compare.quadrants(200, 100))));
      window.setBounds(300, 200, 200, 100);
      window.setVisible(true);
      System.out.println(Device.screens());
    }
  }

  @Test
  void aRegionOfTheScreenIsRecorded() {
    try (Xvfb display = Xvfb.start();
        Peer painter = display.run(Picture.class)) {
      Peer.await(
          "the window",
          () ->
              Compare.distance(display.screenshot().getRGB(310, 210), 0xff0000) < 8
                  && painter.output().contains("x11grab " + display.name()));
      Input region =
          new Device(Device.Kind.SCREEN, "x11grab", display.name(), "")
              .region(300, 200, Size.of(200, 100))
              .option("framerate", "10");
      Media.convert(region).duration(ofSeconds(1)).to(dir.resolve("a.mp4"));
    }
    assertThat(Clips.seconds(dir.resolve("a.mp4"))).isCloseTo(1, within(0.11));
    Compare.assertQuadrants(Media.thumbnail(dir.resolve("a.mp4")).asImage());
  }

  public static final class Listener {
    public static void main(String[] args) {
      Media.convert(Device.microphones().get(0).input()).duration(ofSeconds(2)).to(args[0]);
      System.out.print(Device.microphones().get(0).name());
    }
  }

  @Test
  void soundIsRecordedFromAListedSource() {
    try (Pulse pulse = Pulse.start(dir);
        Peer tone =
            new Peer(
                Reference.command("-f lavfi -i sine=f=1000:r=48000,volume=4 -f pulse tone"),
                pulse.environment())) {
      Fork run =
          Fork.run(Fork.java(Listener.class, List.of(), dir.resolve("a.wav")), pulse.environment())
              .succeeded();
      assertThat(run.text() + run.err()).as(tone.output()).isEqualTo("nowhere.monitor");
    }
    try (AudioReader audio =
        AudioReader.open(
            Input.of(dir.resolve("a.wav")),
            new AudioSpec(48000, ChannelLayout.MONO, SampleFormat.FLOAT))) {
      float[] samples = audio.readAll(ofMillis(800), ofMillis(1800));
      assertThat(
              IntStream.range(1, samples.length)
                  .filter(i -> samples[i - 1] < 0 && samples[i] >= 0)
                  .count())
          .isBetween(900L, 1010L);
    }
  }
}
