package io.kinema.bench;

import static org.bytedeco.ffmpeg.global.avutil.AV_LOG_QUIET;
import static org.bytedeco.ffmpeg.global.avutil.av_log_set_level;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BICUBIC;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.ImageIO;
import org.bytedeco.javacv.FFmpegFrameGrabber;
import org.bytedeco.javacv.FFmpegFrameRecorder;
import org.bytedeco.javacv.Frame;
import org.bytedeco.javacv.FrameGrabber;
import org.bytedeco.javacv.Java2DFrameConverter;

/** The jobs as JavaCV's samples write them. */
public final class JavaCv {
  private JavaCv() {}

  /** A whole process that makes one thumbnail. Arguments: the clip, microseconds, the JPEG. */
  public static void main(String[] args) throws IOException {
    av_log_set_level(AV_LOG_QUIET);
    Files.write(
        Path.of(args[2]),
        thumbnail(Path.of(args[0]), Duration.ofNanos(1000 * Long.parseLong(args[1]))));
  }

  static byte[] thumbnail(Path clip, Duration time) throws IOException {
    try (FFmpegFrameGrabber grabber = new FFmpegFrameGrabber(clip.toFile());
        Java2DFrameConverter converter = new Java2DFrameConverter()) {
      grabber.setImageWidth(320);
      grabber.setImageHeight(180);
      grabber.start();
      grabber.setVideoTimestamp(time.toNanos() / 1000);
      ByteArrayOutputStream jpeg = new ByteArrayOutputStream();
      ImageIO.write(converter.convert(grabber.grabImage()), "jpg", jpeg);
      return jpeg.toByteArray();
    }
  }

  static String probe(Path clip) throws IOException {
    try (FFmpegFrameGrabber grabber = new FFmpegFrameGrabber(clip.toFile())) {
      grabber.start();
      return grabber.getImageWidth()
          + "x"
          + grabber.getImageHeight()
          + " "
          + grabber.getSampleRate();
    }
  }

  static List<Integer> framesAt(Path clip, List<Duration> times) throws IOException {
    List<Integer> numbers = new ArrayList<>();
    try (FFmpegFrameGrabber grabber = new FFmpegFrameGrabber(clip.toFile());
        Java2DFrameConverter converter = new Java2DFrameConverter()) {
      grabber.start();
      for (Duration time : times) {
        grabber.setVideoTimestamp(time.toNanos() / 1000);
        numbers.add(Material.numberOf(converter.convert(grabber.grabImage())));
      }
    }
    return numbers;
  }

  static int decode(Path clip) throws IOException {
    int count = 0;
    try (FFmpegFrameGrabber grabber = new FFmpegFrameGrabber(clip.toFile())) {
      grabber.setImageMode(FrameGrabber.ImageMode.RAW);
      grabber.start();
      while (grabber.grabImage() != null) {
        count++;
      }
    }
    return count;
  }

  static int lastImage(Path clip) throws IOException {
    BufferedImage image = null;
    try (FFmpegFrameGrabber grabber = new FFmpegFrameGrabber(clip.toFile());
        Java2DFrameConverter converter = new Java2DFrameConverter()) {
      grabber.start();
      for (Frame frame; (frame = grabber.grabImage()) != null; ) {
        image = converter.convert(frame);
      }
    }
    return Material.numberOf(image);
  }

  /** Its samples pass frames as BGR, the default; staying in YUV spares two conversions. */
  static Path convert(Path clip, Path out, int pixels) throws IOException {
    try (FFmpegFrameGrabber grabber = new FFmpegFrameGrabber(clip.toFile());
        FFmpegFrameRecorder recorder = new FFmpegFrameRecorder(out.toFile(), 1280, 720, 2)) {
      grabber.setPixelFormat(pixels);
      grabber.start();
      recorder.setVideoCodecName("libopenh264");
      recorder.setVideoOption("profile", "high");
      recorder.setVideoOption("coder", "cabac");
      recorder.setVideoBitrate(2_500_000);
      recorder.setImageScalingFlags(SWS_BICUBIC);
      recorder.setGopSize(120);
      recorder.setFrameRate(30);
      recorder.setSampleRate(48000);
      recorder.setAudioBitrate(128_000);
      recorder.start();
      for (Frame frame; (frame = grabber.grab()) != null; ) {
        recorder.record(frame, pixels);
      }
    }
    return out;
  }
}
