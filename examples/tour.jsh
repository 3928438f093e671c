// Run with: jshell --class-path "$(./kinema classpath)" examples/tour.jsh
import io.kinema.*;
import io.kinema.io.*;
import java.time.Duration;

var clip = Files.createTempDirectory("tour").resolve("clip.mp4");
Media.convert(Input.generated("testsrc2=d=3[out0];sine=d=3[out1]")).to(clip);
System.out.println(Media.probe(clip));

var image = Media.thumbnail(clip).at(Duration.ofSeconds(2)).fit(160, 160).asImage();
System.out.println("thumbnail: " + image.getWidth() + "x" + image.getHeight());

var video = Media.video(clip);
System.out.println(video.frameCount() + " frames; number 50 is " + video.frame(50));
video.close();

System.out.println(Media.convert(clip).plan(Output.of("clip.webm")));
Files.delete(clip);
Files.delete(clip.getParent());
/exit
