const SIDE = 256;

/** The middle square of a picture, as a small JPEG. A file that the browser cannot read is left to the server. */
export async function shrinkPicture(file: File): Promise<File> {
  const image = await createImageBitmap(file).catch(() => null);
  const canvas = Object.assign(document.createElement("canvas"), { width: SIDE, height: SIDE });
  const context = canvas.getContext("2d");
  if (!image || !context) return file;
  const scale = SIDE / Math.min(image.width, image.height);
  const [width, height] = [image.width * scale, image.height * scale];
  // A JPEG would turn what is transparent black.
  context.fillStyle = "white";
  context.fillRect(0, 0, SIDE, SIDE);
  context.imageSmoothingQuality = "high";
  context.drawImage(image, (SIDE - width) / 2, (SIDE - height) / 2, width, height);
  image.close();
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, "image/jpeg"));
  return blob ? new File([blob], "picture.jpg", { type: blob.type }) : file;
}
