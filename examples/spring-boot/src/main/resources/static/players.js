// One player for each extension. open() fills the menus through offer(), and returns what stops it.
const players = {
  mp4: {
    name: 'MP4',
    open(video, url) {
      video.src = url;
      return () => video.pause();
    },
  },
};

if (window.Hls?.isSupported()) {
  players.m3u8 = {
    name: 'HLS',
    open: (video, url, offer, fail) => new Promise(resolve => {
      const hls = new Hls();
      hls.on(Hls.Events.ERROR, (_, error) => error.fatal && fail(error.error));
      hls.on(Hls.Events.AUDIO_TRACKS_UPDATED, () => offer('sound', hls.audioTracks.map(track => track.name),
        index => hls.audioTrack = index, Math.max(0, hls.audioTracks.findIndex(track => track.default))));
      hls.on(Hls.Events.SUBTITLE_TRACKS_UPDATED, () => offer('subtitles', ['Off', ...hls.subtitleTracks.map(track => track.name)],
        index => hls.subtitleTrack = index - 1, 1 + hls.subtitleTracks.findIndex(track => track.default)));
      hls.once(Hls.Events.MANIFEST_PARSED, () => {
        // With surround sound, the playlist names each picture a second time. This page keeps to stereo.
        for (let index = hls.levels.length - 1; index >= 0; index--) {
          if (hls.levels[index].width && hls.levels[index].attrs.AUDIO === 'surround') hls.removeLevel(index);
        }
        offer('rendition', ['Automatic', ...hls.levels.filter(level => level.width).map(level => `${level.width}×${level.height}`)],
          index => hls.currentLevel = index - 1);
      });
      hls.once(Hls.Events.FRAG_BUFFERED, () => resolve(() => hls.destroy()));
      hls.loadSource(url);
      hls.attachMedia(video);
    }),
  };
}

if (window.dashjs) {
  players.mpd = {
    name: 'DASH',
    open: (video, url, offer, fail) => new Promise(resolve => {
      const dash = dashjs.MediaPlayer().create();
      const events = dashjs.MediaPlayer.events;
      const name = track => track.labels[0].text;
      // When dash.js notices the end before the browser does, it pauses this many seconds before it.
      dash.updateSettings({streaming: {seekDurationBackoff: 0.02, text: {defaultEnabled: false}}});
      dash.on(events.ERROR, event => fail(event.error));
      dash.on(events.STREAM_INITIALIZED, () => {
        const pictures = dash.getRepresentationsByType('video');
        const sounds = dash.getTracksFor('audio');
        offer('rendition', ['Automatic', ...pictures.map(picture => `${picture.width}×${picture.height}`)], index => {
          dash.updateSettings({streaming: {abr: {autoSwitchBitrate: {video: index === 0}}}});
          if (index > 0) dash.setRepresentationForTypeById('video', pictures[index - 1].id, true);
        });
        offer('sound', sounds.map(name), index => dash.setCurrentTrack(sounds[index]),
          sounds.findIndex(track => track.index === dash.getCurrentTrackFor('audio').index));
        offer('subtitles', ['Off', ...dash.getTracksFor('text').map(name)], index => dash.setTextTrack(index - 1));
        resolve(() => dash.destroy());
      });
      dash.initialize(video, url, false);
    }),
  };
}
