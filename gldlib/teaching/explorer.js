// Shows the pre-rendered frame that belongs to the sliders of the enclosing explorer.
(() => {
  const root = document.currentScript.parentElement;
  const frames = JSON.parse(root.querySelector("script[type='application/json']").textContent);
  const sliders = [...root.querySelectorAll("input")];
  const show = () => {
    let index = 0;
    for (const slider of sliders) {
      const texts = JSON.parse(slider.dataset.texts);
      index = index * texts.length + slider.valueAsNumber;
      slider.nextElementSibling.textContent = texts[slider.valueAsNumber];
      slider.setAttribute("aria-valuetext", texts[slider.valueAsNumber]);
    }
    root.querySelector("img").src = frames[index];
  };
  root.addEventListener("input", show);
  show();
})();
