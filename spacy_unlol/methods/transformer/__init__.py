"""The `transformer` method: a fine-tuned encoder scores the default method's candidates."""

from ...errors import import_extra

# Checked here, so that every module of the package can import them plainly.
for _library in ("torch", "transformers", "tokenizers", "safetensors", "huggingface_hub"):
    import_extra(_library, "transformer")
