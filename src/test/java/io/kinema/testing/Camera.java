package io.kinema.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The little of an RTSP server that one player needs. The reference ffmpeg makes the RTP, since it
 * can only publish RTSP, not serve it.
 */
public final class Camera implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
  private final DatagramSocket rtp =
      new DatagramSocket(Peer.freePort(), InetAddress.getLoopbackAddress());
  private final Path clip;
  private volatile Peer sender;

  public Camera(Path clip) throws IOException {
    this.clip = clip;
    background(this::serve);
  }

  private static void background(Callable<?> work) {
    Thread thread = new Thread(new FutureTask<>(work), "camera");
    thread.setDaemon(true);
    thread.start();
  }

  public int port() {
    return server.getLocalPort();
  }

  public URI url(int port) {
    return URI.create("rtsp://127.0.0.1:" + port + "/camera");
  }

  private Void serve() throws IOException {
    try (Socket client = server.accept()) {
      BufferedReader in =
          new BufferedReader(new InputStreamReader(client.getInputStream(), ISO_8859_1));
      String transport = "";
      Supplier<String> requests =
          () -> in.lines().takeWhile(line -> !line.isEmpty()).collect(Collectors.joining("\n"));
      for (String request = requests.get(); !request.isEmpty(); request = requests.get()) {
        String body =
            request.startsWith("DESCRIBE")
                ? "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Camera\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=fmtp:96 packetization-mode=1\r\na=control:video\r\n"
                : "";
        transport = request.startsWith("SETUP") ? field(request, "Transport: (.*)") : transport;
        synchronized (this) {
          client
              .getOutputStream()
              .write(
                  ("RTSP/1.0 200 OK\r\nCSeq: "
                          + field(request, "CSeq: (.*)")
                          + "\r\nSession: 1\r\n"
                          + (request.startsWith("SETUP") ? "Transport: " + transport + "\r\n" : "")
                          + "Content-Length: "
                          + body.length()
                          + "\r\n\r\n"
                          + body)
                      .getBytes(ISO_8859_1));
        }
        if (request.startsWith("PLAY") && sender == null) {
          int udpPort =
              transport.contains("client_port")
                  ? Integer.parseInt(field(transport, "client_port=(\\d+)"))
                  : 0;
          sender =
              Peer.ffmpeg(
                  "-re -stream_loop -1 -i {} -an -c copy -bsf:v h264_mp4toannexb -f rtp rtp://127.0.0.1:{}?localaddr=127.0.0.1",
                  clip,
                  rtp.getLocalPort());
          background(() -> relay(client, udpPort));
        }
      }
    }
    return null;
  }

  private Void relay(Socket client, int udpPort) throws IOException {
    while (true) {
      DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
      rtp.receive(packet);
      if (udpPort > 0) {
        rtp.send(
            new DatagramPacket(
                packet.getData(), packet.getLength(), InetAddress.getLoopbackAddress(), udpPort));
        continue;
      }
      synchronized (this) {
        client
            .getOutputStream()
            .write(
                ByteBuffer.allocate(4 + packet.getLength())
                    .putShort((short) 0x2400)
                    .putShort((short) packet.getLength())
                    .put(packet.getData(), 0, packet.getLength())
                    .array());
      }
    }
  }

  private static String field(String text, String pattern) {
    return Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1);
  }

  @Override
  public void close() throws IOException {
    server.close();
    rtp.close();
    if (sender != null) {
      sender.close();
    }
  }
}
