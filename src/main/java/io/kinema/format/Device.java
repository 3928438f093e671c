package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avdevice.avdevice_free_list_devices;
import static org.bytedeco.ffmpeg.global.avdevice.avdevice_list_input_sources;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Offload;
import io.kinema.io.Input;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avdevice.AVDeviceInfo;
import org.bytedeco.ffmpeg.avdevice.AVDeviceInfoList;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;

/**
 * A screen, camera or microphone. Only this class and device inputs load libavdevice, which on
 * Linux needs the PulseAudio, ALSA and XCB libraries.
 *
 * @param format libavdevice's name for the kind of device, such as {@code v4l2}
 * @param name the name by which that format opens the device
 */
public record Device(Kind kind, String format, String name, String description) {
  /** What a device captures. */
  public enum Kind {
    SCREEN,
    CAMERA,
    MICROPHONE
  }

  /** Returns the screens. On Linux that is the X display that {@code DISPLAY} names. */
  public static List<Device> screens() {
    Natives.loadDevices();
    String display = System.getenv("DISPLAY");
    return Stream.of(
            new Device(Kind.SCREEN, "x11grab", display == null ? "" : display, "X display"),
            new Device(Kind.SCREEN, "gdigrab", "desktop", "Desktop"),
            new Device(Kind.SCREEN, "avfoundation", "Capture screen 0", "Main screen"))
        .filter(screen -> !screen.name.isEmpty() && av_find_input_format(screen.format) != null)
        .toList();
  }

  /** Returns the cameras, the default first. macOS offers only its default. */
  public static List<Device> cameras() {
    return list(Kind.CAMERA, AVMEDIA_TYPE_VIDEO, "default:", "v4l2", "dshow");
  }

  /**
   * Returns the microphones and other audio sources, the default first. macOS offers only its
   * default.
   */
  public static List<Device> microphones() {
    return list(Kind.MICROPHONE, AVMEDIA_TYPE_AUDIO, ":default", "pulse", "alsa", "dshow");
  }

  private static List<Device> list(Kind kind, int type, String onMac, String... formats) {
    Natives.loadDevices();
    if (av_find_input_format("avfoundation") != null) {
      return List.of(new Device(kind, "avfoundation", onMac, "Default"));
    }
    for (String name : formats) {
      AVInputFormat format = av_find_input_format(name);
      // Without a sound card, the ALSA library complains on stderr.
      if (format != null && (!name.equals("alsa") || Files.exists(Path.of("/dev/snd")))) {
        List<Device> devices = Offload.call(() -> list(kind, type, name, format));
        if (!devices.isEmpty()) {
          return devices;
        }
      }
    }
    return List.of();
  }

  private static List<Device> list(Kind kind, int type, String name, AVInputFormat format) {
    String medium = kind == Kind.CAMERA ? "video=" : "audio=";
    AVDeviceInfoList found = new AVDeviceInfoList(null);
    List<Device> devices = new ArrayList<>();
    try {
      int count = avdevice_list_input_sources(format, (String) null, null, found);
      Log.flush();
      for (int i = 0; i < count; i++) {
        AVDeviceInfo device = found.devices(i);
        if (device.nb_media_types() == 0
            || IntStream.range(0, device.nb_media_types())
                .anyMatch(at -> device.media_types().get(at) == type)) {
          String id = (name.equals("dshow") ? medium : "") + Memory.text(device.device_name());
          Device source = new Device(kind, name, id, Memory.text(device.device_description()));
          devices.add(i == found.default_device() ? 0 : devices.size(), source);
        }
      }
    } finally {
      avdevice_free_list_devices(found);
    }
    return List.copyOf(devices);
  }

  /**
   * Returns an input that captures from this device. Options such as {@code framerate} are set with
   * {@link Input#option}.
   */
  public Input input() {
    return Input.device(format, name);
  }

  /**
   * Returns an input that captures a rectangle of this screen, in pixels. Not available on macOS.
   *
   * @throws UnsupportedMediaException if this is not a screen, or on macOS
   */
  public Input region(int x, int y, Size size) {
    if (kind != Kind.SCREEN || format.equals("avfoundation")) {
      throw new UnsupportedMediaException(
          "Cannot capture a region of " + this + "; use the crop filter");
    }
    String prefix = format.equals("gdigrab") ? "offset_" : "grab_";
    return input()
        .option(prefix + "x", Integer.toString(x))
        .option(prefix + "y", Integer.toString(y))
        .option("video_size", size.toString());
  }

  @Override
  public String toString() {
    return "%s %s %s (%s)"
        .formatted(kind.name().toLowerCase(Locale.ROOT), format, name, description);
  }
}
