package io.kinema.internal;

import static org.bytedeco.ffmpeg.global.avdevice.avdevice_register_all;
import static org.bytedeco.ffmpeg.global.avformat.avformat_network_init;
import static org.bytedeco.ffmpeg.global.avutil.av_max_alloc;

import io.kinema.core.UnsupportedMediaException;
import java.io.IOException;
import java.util.List;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avdevice;
import org.bytedeco.ffmpeg.global.avfilter;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerScope;
import org.jspecify.annotations.Nullable;

/**
 * Loads the native libraries. Every way into native code calls this first, and never from a static
 * initialiser, which would turn the second failure into a bare {@code NoClassDefFoundError}.
 */
public final class Natives {
  private static final Group CORE = new Group();
  private static final Group FILTERS = new Group();
  private static final Group DEVICES = new Group();

  private Natives() {}

  /** Loads what reading, decoding, scaling and writing need. */
  public static void load() {
    CORE.load(
        () -> {
          Loader.load(avutil.class);
          Log.install();
          Loader.load(avcodec.class);
          Loader.load(avformat.class);
          Loader.load(swscale.class);
          Callbacks.install();
          avformat_network_init();
        });
    Log.attach();
  }

  /** Loads libavfilter as well, which a plain thumbnail does without. */
  public static void loadFilters() {
    load();
    FILTERS.load(() -> Loader.load(avfilter.class));
  }

  /** Loads libavdevice as well, the only library that needs system packages. */
  public static void loadDevices() {
    loadFilters();
    DEVICES.load(
        () -> {
          Loader.load(avdevice.class);
          avdevice_register_all();
        });
  }

  /** Says where the libraries are unpacked, without loading them. */
  public static String folder() {
    try {
      return Loader.getCacheDir() + " (" + Loader.Detector.getPlatform() + ")";
    } catch (IOException e) {
      return "missing: " + e.getMessage();
    }
  }

  /** Names one resource in each jar that the bindings need on this platform, in either build. */
  public static List<String> markerResources() {
    String platform = Loader.Detector.getPlatform();
    String library = "/" + System.mapLibraryName("jniavutil");
    return List.of(
        "org/bytedeco/javacpp/Loader.class",
        "org/bytedeco/ffmpeg/global/avutil.class",
        "org/bytedeco/javacpp/" + platform + "/" + System.mapLibraryName("jnijavacpp"),
        "org/bytedeco/ffmpeg/" + platform + "-gpl" + library,
        "org/bytedeco/ffmpeg/" + platform + library);
  }

  /** Returns the resident memory of this process, in bytes. */
  public static long residentBytes() {
    load();
    return Pointer.physicalBytes();
  }

  /** Makes FFmpeg refuse any one allocation above a size, in the whole process. */
  public static void capAllocations(long bytes) {
    load();
    av_max_alloc(Math.min(Integer.MAX_VALUE, bytes));
  }

  /** Libraries that load together, once, and keep their first failure. */
  private static final class Group {
    private volatile boolean loaded;
    private @Nullable Throwable failure;

    void load(Runnable loading) {
      if (!loaded) {
        Offload.call(() -> loadOnce(loading));
      }
    }

    private synchronized boolean loadOnce(Runnable loading) {
      if (!loaded && failure == null) {
        // JavaCPP unpacks under a file lock, which a pending interrupt would break for good.
        boolean interrupted = Thread.interrupted();
        // A scope of our own keeps the callbacks out of one that the caller has open.
        PointerScope own = new PointerScope();
        try (own) {
          loading.run();
          loaded = true;
        } catch (LinkageError | RuntimeException e) {
          failure = e;
        } finally {
          if (interrupted) {
            Thread.currentThread().interrupt();
          }
        }
      }
      if (failure != null) {
        throw new UnsupportedMediaException(LoadFailure.explain(failure), failure);
      }
      return loaded;
    }
  }
}
