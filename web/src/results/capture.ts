/** Pictures and videos of whatever a stage shows. */

/** The stage's canvases, laid out as on the screen. A `target` keeps its size, and the picture is fitted to it. */
export function compose(stage: HTMLElement, target?: HTMLCanvasElement): HTMLCanvasElement {
  const parts = [...stage.querySelectorAll("canvas")].map((canvas) => ({
    canvas,
    box: canvas.getBoundingClientRect(),
  }));
  if (parts.length === 0) throw new Error("There is nothing on the screen to save yet.");
  const [left, top] = [Math.min(...parts.map(({ box }) => box.left)), Math.min(...parts.map(({ box }) => box.top))];
  const [right, bottom] = [
    Math.max(...parts.map(({ box }) => box.right)),
    Math.max(...parts.map(({ box }) => box.bottom)),
  ];
  // Video encoders want even sizes.
  const even = (pixels: number) => 2 * Math.ceil((pixels * devicePixelRatio) / 2);
  const picture =
    target ??
    Object.assign(document.createElement("canvas"), { width: even(right - left), height: even(bottom - top) });
  const context = picture.getContext("2d");
  if (!context) throw new Error("This browser cannot draw on a canvas.");
  context.fillStyle = getComputedStyle(stage).backgroundColor;
  context.fillRect(0, 0, picture.width, picture.height);
  const zoom = Math.min(devicePixelRatio, picture.width / (right - left), picture.height / (bottom - top));
  for (const { canvas, box } of parts) {
    context.drawImage(
      canvas,
      Math.round(zoom * (box.left - left)),
      Math.round(zoom * (box.top - top)),
      zoom * box.width,
      zoom * box.height,
    );
  }
  return picture;
}

interface Film {
  frames: number;
  rate: number;
  /** Puts a frame on the stage. Its false abandons the video. */
  show: (frame: number) => Promise<boolean>;
}

/** MP4 where the browser can encode H.264, which slides take; otherwise WebM. */
export async function videoOf(
  stage: HTMLElement,
  { frames, rate, show }: Film,
): Promise<{ blob: Blob; extension: string } | undefined> {
  const picture = compose(stage);
  // The encoder is larger than the rest of the page, so it is fetched when it is first needed.
  const {
    BufferTarget,
    CanvasSource,
    getFirstEncodableVideoCodec,
    Mp4OutputFormat,
    Output,
    QUALITY_VERY_HIGH,
    WebMOutputFormat,
  } = await import("./encoder");
  const codec = await getFirstEncodableVideoCodec(["avc", "vp9", "vp8"], {
    width: picture.width,
    height: picture.height,
  });
  if (!codec) throw new Error("This browser cannot encode video. Most can, but only over HTTPS or on localhost.");
  const format = codec === "avc" ? new Mp4OutputFormat({ fastStart: "in-memory" }) : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const source = new CanvasSource(picture, { codec, bitrate: QUALITY_VERY_HIGH });
  output.addVideoTrack(source, { frameRate: rate });
  await output.start();
  try {
    for (let frame = 0; frame < frames; frame++) {
      if (!(await show(frame))) return undefined;
      compose(stage, picture);
      await source.add(frame / rate, 1 / rate);
    }
    await output.finalize();
  } finally {
    if (output.state === "started") await output.cancel();
  }
  return {
    blob: new Blob([output.target.buffer ?? ""], { type: format.mimeType }),
    extension: format.fileExtension.slice(1),
  };
}
