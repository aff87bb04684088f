// A photo is made small on the phone, and shown before it is sent.

const QUALITY = 0.85;

// A form is not sent while its photo is still being made small, or read from the phone's store.
let coming = Promise.resolve();
export const photoReady = () => coming;

// `find` gives the file, in its turn.
export function setPhotoFrom(find, chooser = document.getElementById("photo")) {
  coming = coming.then(async () => setPhoto(await find(), chooser));
}

export function watchPhoto() {
  const [chooser, gallery] = ["photo", "gallery"].map((id) => document.getElementById(id));
  if (!chooser) return;
  let chosen = null;
  chooser.addEventListener("photo", () => ([chosen] = chooser.files));
  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    // To leave the camera without a picture must not cost the one before.
    setPhotoFrom(() => (file ? reduced(file, Number(chooser.dataset.side)) : chosen), chooser);
  });
  chooser.form.querySelector(".preview button").addEventListener("click", () => setPhoto(null));
  // With `capture`, a phone offers only its camera.
  gallery.hidden = !matchMedia("(pointer: coarse)").matches;
  gallery.addEventListener("click", () => {
    chooser.removeAttribute("capture");
    chooser.click();
    setTimeout(() => chooser.setAttribute("capture", "environment"), 1000);
  });
}

// One that this browser cannot read, such as HEIC on Android, is left for the server.
async function reduced(file, longestSide) {
  try {
    const bitmap = await createImageBitmap(file, { imageOrientation: "from-image" });
    const scale = Math.min(longestSide / Math.max(bitmap.width, bitmap.height), 1);
    const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.ceil(side * scale));
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const pen = Object.assign(canvas.getContext("2d"), {
      fillStyle: "white",
      imageSmoothingQuality: "high",
    });
    pen.fillRect(0, 0, width, height);
    pen.drawImage(bitmap, 0, 0, width, height);
    bitmap.close();
    const jpeg = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", QUALITY));
    return jpeg ? new File([jpeg], "photo.jpg", { type: jpeg.type }) : file;
  } catch {
    return file;
  }
}

export function setPhoto(file, chooser = document.getElementById("photo")) {
  if (!chooser) return;
  const isTooLarge = file?.size > Number(chooser.dataset.most);
  const [files, preview] = [new DataTransfer(), chooser.form.querySelector(".preview")];
  if (file && !isTooLarge) files.items.add(file);
  chooser.files = files.files;
  const [image, caption, remove] = preview.children;
  URL.revokeObjectURL(image.src);
  preview.hidden = !file;
  image.hidden = remove.hidden = !chooser.files.length;
  caption.className = isTooLarge ? "line bad" : "";
  caption.textContent = isTooLarge ? chooser.dataset.tooLarge : "";
  image.onerror = () => ([image.hidden, caption.textContent] = [true, caption.dataset.unseen]);
  if (!image.hidden) image.src = URL.createObjectURL(file);
  chooser.dispatchEvent(new Event("photo", { bubbles: true }));
}
