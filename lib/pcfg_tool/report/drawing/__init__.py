"""Pictures of trees and of dependencies, and their notations for other programs."""
